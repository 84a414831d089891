def test_files_with_only_host_code_do_not_fail_a_folder(project):
    project.write("src/k.cu", "__global__ void k(int *a) { a[threadIdx.x] = 0; }")
    project.write("src/plain.cu", "int main() { return 0; }")
    project.write("src/undeclared.cu", "int f() { return nothing; }")
    project.write("src/syntax.cu", "int f() { return 1 + ; }")
    assert project.check("src") == 0
    assert "syntax.cu is not checked: syntax error" in project.err
    assert project.check("src/syntax.cu") == 2
    project.write("src/lost.cu", "__global__ void lost(int *a) { a[0] = ; }")
    assert project.check("src") == 2
