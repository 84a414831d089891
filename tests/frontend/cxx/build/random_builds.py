"""Random build files. With `hidden`, they also have what only running them would tell."""

NAMES = ("A", "B", "N")
VALUES = ("1", "8", "32", "64")


class Writer:
    def __init__(self, random, hidden):
        self.random, self.hidden = random, hidden

    def pick(self, *options):
        """Each option is a text, or a method that gives one."""
        option = self.random.choice(options)
        return option() if callable(option) else option

    def fill(self, *forms, hidden=()):
        """In a form, `«name»` stands for what the method of that name gives."""
        use = hidden if hidden and self.hidden and self.random.random() < 0.3 else forms
        text = self.random.choice(use)
        parts = text.split("«")
        return parts[0] + "".join(
            getattr(self, name)() + rest for name, rest in (p.split("»") for p in parts[1:])
        )

    def name(self):
        return self.pick(*NAMES)

    def number(self):
        return self.pick(*VALUES)

    def several(self, make, least, most):
        return "\n".join(make() for _ in range(self.random.randint(least, most)))


class CMake(Writer):
    def __init__(self, random, hidden, language="CXX"):
        super().__init__(random, hidden)
        self.language, self.depth, self.targets = language, 0, []
        self.source = "k.cpp" if language == "CXX" else "k.cu"

    def files(self):
        version = self.pick("3.10", "3.18", "3.25", "3.10...3.22")
        parts = [f"cmake_minimum_required(VERSION {version})", self.several(self.setting, 0, 2)]
        parts += [f"project(p {self.language})", "add_library(face INTERFACE)"]
        for kind in ("function", "macro"):
            self.depth = 1
            parts += [f"{kind}(a_{kind} arg)", self.block(), f"end{kind}()"]
        self.depth = 0
        module = self.block()
        parts += [self.block(), self.target("t"), self.block(), "include(more.cmake)"]
        parts += ["add_subdirectory(sub)"]
        inner = [self.block(), self.target("u"), self.block()]
        parts += [self.block()]
        return {
            "CMakeLists.txt": "\n".join(parts),
            "sub/CMakeLists.txt": "\n".join(inner),
            "more.cmake": module,
        }

    def target(self, name):
        self.targets.append(name)
        kind = self.pick("", "STATIC", "SHARED", "OBJECT")
        return f"add_library({name} {kind} {self.path()})"

    def path(self):
        return "${CMAKE_SOURCE_DIR}/" + self.source

    def block(self):
        return self.several(self.statement, 1, 4)

    def variable(self):
        return self.pick("X", "Y")

    def value(self):
        return self.fill("«number»", "«number»", "1${«variable»}")

    def definition(self):
        return self.fill("«name»", "«name»=«value»", "«name»=«value»")

    def flag(self):
        return self.fill("-D«definition»", "-D«definition»", "-U«name»", "-O2")

    def flags(self):
        return f"CMAKE_{self.language}_FLAGS" + self.pick("", "", "_RELEASE", "_DEBUG")

    def kind(self):
        return self.pick("Release", "Debug", "RelWithDebInfo", "release")

    def expression(self):
        return self.fill(
            "$<CONFIG:Release>", "$<NOT:$<CONFIG:Debug>>", "$<BOOL:${«variable»}>",
            "$<COMPILE_LANGUAGE:CUDA>", "$<COMPILE_LANGUAGE:CXX>", "$<STREQUAL:${«variable»},8>",
            "$<OR:$<CONFIG:Debug>,$<BOOL:${O}>>", "$<TARGET_EXISTS:u>",
        )  # fmt: skip

    def test(self):
        return self.fill(
            "«variable»", "NOT «variable»", "O", "DEFINED «variable»", "«variable» EQUAL «number»",
            '"${«variable»}" STREQUAL "«number»"', "«variable» GREATER 8 AND NOT O", "UNIX",
            "NOT CMAKE_BUILD_TYPE", "CMAKE_BUILD_TYPE MATCHES Rel", "-DA IN_LIST L", "TARGET t",
            "DEFINED CACHE{«variable»}",
            hidden=("EXISTS /bin/sh", "EXISTS /no/such/file", "NOT IS_DIRECTORY /usr"),
        )  # fmt: skip

    def setting(self):
        return self.fill(
            "set(«variable» «value»)", 'set(«variable» «value» CACHE STRING "")',
            'set(«variable» «value» CACHE STRING "" FORCE)', "unset(«variable»)",
            "unset(«variable» CACHE)", 'option(O "" ON)', 'option(O "" OFF)', "set(O OFF)",
            "set(CMAKE_BUILD_TYPE «kind»)", 'set(CMAKE_BUILD_TYPE «kind» CACHE STRING "")',
            'set(CMAKE_BUILD_TYPE «kind» CACHE STRING "" FORCE)', 'set(«flags» "«flag»")',
            'set(«flags» "${«flags»} «flag»")', 'string(APPEND «flags» " «flag»")',
            'set(«flags» "«flag»" CACHE STRING "")', "list(APPEND L «flag» «flag»)",
            'string(REPLACE "-DNDEBUG" "" «flags» "${«flags»}")', "list(REMOVE_ITEM L «flag»)",
            'math(EXPR «variable» "«value» * 2")', "cmake_policy(SET CMP0126 NEW)",
            "list(REMOVE_DUPLICATES L)", "list(REVERSE L)", "set(ENV{E} «value»)",
            "set(«variable» 1$ENV{E})",
            hidden=(
                "execute_process(COMMAND printf «number» OUTPUT_VARIABLE «variable»)",
                'execute_process(COMMAND printf %s «flag» OUTPUT_VARIABLE L)',
                'string(CONFIGURE "«number»" «variable»)',
            ),
        )  # fmt: skip

    def declaration(self):
        target = self.pick("face INTERFACE", *(f"{t} PRIVATE" for t in self.targets * 2))
        own = self.pick(*self.targets, "face")
        path, key = self.path(), "COMPILE_DEFINITIONS"
        forms = [
            "add_definitions(«flag» «flag»)", "add_compile_definitions(«definition»)",
            "add_compile_options(«flag» ${L})", "remove_definitions(«flag»)",
            f"target_compile_definitions({target} «definition» «definition»)",
            f"target_compile_definitions({target} $<«expression»:«definition»>)",
            f"target_compile_options({target} «flag» ${{L}})",
            f"target_compile_options({target} $<IF:«expression»,«flag»,«flag»>)",
            f'target_compile_options({target} "SHELL:-D «definition»")',
            f"set_source_files_properties({path} PROPERTIES {key} «definition»)",
            f"set_property(SOURCE {path} APPEND PROPERTY COMPILE_OPTIONS «flag»)",
            f'set_source_files_properties({path} PROPERTIES COMPILE_FLAGS "«flag» «flag»")',
            f"set_property(DIRECTORY PROPERTY {key} «definition»)",
        ]  # fmt: skip
        if own != "face":
            forms += [
                f"target_link_libraries({own} PRIVATE face)",
                f"target_link_libraries({own} PRIVATE $<«expression»:face>)",
                f"set_target_properties({own} PROPERTIES {key} «definition»)",
                f'set_property(TARGET {own} APPEND_STRING PROPERTY COMPILE_FLAGS " «flag»")',
                f"set_property(SOURCE {path} TARGET_DIRECTORY {own} PROPERTY {key} «definition»)",
            ]
        return self.fill(*forms)

    def statement(self):
        if self.depth > 1 or self.random.random() < 0.7:
            return self.pick(self.setting, self.declaration)
        forms = [
            "if(«test»)\n«block»\nendif()", "if(«test»)\n«block»\nelse()\n«block»\nendif()",
            "if(«test»)\n«block»\nelseif(«test»)\n«block»\nendif()",
            "foreach(Y «number» «number»)\n«block»\nendforeach()",
            "foreach(f IN LISTS L)\nadd_compile_options(${f})\nendforeach()",
            "foreach(i 1 2)\nif(«test»)\n«block»\nbreak()\nendif()\n«block»\nendforeach()",
            "foreach(i 1 2)\nif(«test»)\ncontinue()\nendif()\n«block»\nendforeach()",
            "set(«variable» «value» PARENT_SCOPE)",
        ]  # fmt: skip
        if self.depth == 0:
            forms += ["a_function(«number»)", "a_macro(«number»)"]
        if self.targets:
            forms += ["if(«test» AND TARGET u)\n«block»\nreturn()\nendif()"]
        self.depth += 1
        text = self.fill(*forms)
        self.depth -= 1
        return text


class Make(Writer):
    source = "k.cu"
    depth = 0

    def files(self):
        goal = self.fill(
            "all: k.o", "all: middle\nmiddle: k.o", "all:\n\t$(MAKE) k.o «variable»=«number»",
            "all:\n\t«variable»=«number» $(MAKE) k.o", "all:\n\t$(MAKE) -f Makefile k.o F=«flag»",
            "all:\n\tcd . && $(MAKE) -C . middle\nmiddle: k.o",
        )  # fmt: skip
        self.recurses = "$(MAKE)" in goal
        rule = self.fill("k.o: k.cu", "%.o: %.cu", "k.o: %.o: %.cu", ".SUFFIXES: .cu\n.cu.o:")
        command = self.fill(
            "nvcc $(F) $(G) -c $<", "@nvcc $(G) «flag» $(F) -c $< # «flag»",
            "nvcc $(F) \\\n\t  «flag» -c $<",
        )  # fmt: skip
        parts = [goal, self.block(), "include more.mk", self.block(), f"{rule}\n\t{command}"]
        return {"Makefile": "\n".join([*parts, self.block(), ""]), "more.mk": self.block() + "\n"}

    def block(self):
        return self.several(self.statement, 1, 5)

    def variable(self):
        return self.pick("X", "Y")

    def sign(self):
        return self.pick("=", ":=", "+=", "+=", "?=")

    def value(self):
        return self.fill(
            "«number»", "1$(strip $(X))", "1$(firstword $(Y))", "$(if $(X),«number»,«number»)",
            "$(or $(word 1,$(Y)),«number»)", hidden=("$(shell printf «number»)",),
        )  # fmt: skip

    def flag(self):
        return self.fill("-D«name»", "-D«name»=«number»", "-U«name»")

    def flags(self):
        return self.fill(
            "«flag»", "-D«name»=«value»", "-D«name»=«value» «flag»", "$(if $(Y),«flag»)",
            "$(foreach n,«name» «name»,-D$(n)=«number»)", "$(addprefix -D,«name»)", "«flag» # -DB",
            hidden=("$(shell printf %s «flag»)",),
        )  # fmt: skip

    def modifier(self):
        is_exact = self.recurses and not self.hidden  # these meet targets' own values in odd ways
        return "" if is_exact else self.pick("", "", "", "", "override ", "export ")

    def assignment(self):
        return self.fill(
            "«variable» = «number»", "«variable» := «number» # why", "«variable» ?= «number»",
            "X := «value»", "«variable» =", "F «sign» «flags»", "F «sign» «flags»",
            "G «sign» «flags»", "G «sign» $(F)", "F := $(filter-out «flag»,$(F))",
            "F := $(subst -DA,-DB,$(F))", "F := $(F:-DN=%=-DA=%)",
        )  # fmt: skip

    def test(self):
        return self.fill(
            "ifeq ($(«variable»),«number»)", "ifneq ($(«variable») , «number»)", "ifdef «variable»",
            "ifeq ($(strip $(«variable»)),)", "ifndef F", 'ifeq "$(«variable»)" "«number»"',
            "ifneq ($(filter «flag»,$(F)),)", "ifeq ($(origin X),undefined)",
            hidden=("ifeq ($(shell printf 1),1)", "ifeq ($(shell printf 1),2)"),
        )  # fmt: skip

    def statement(self):
        if self.depth > 1 or self.random.random() < 0.6:
            return self.fill("«modifier»«assignment»")
        self.depth += 1
        text = self.fill(
            "«test»\n«block»\nendif", "«test»\n«block»\nelse\n«block»\nendif",
            "«test»\n«block»\nelse «test»\n«block»\nendif", "k.o: F «sign» «flags»",
            "all: F «sign» «flags»", "%.o: G «sign» «flags»", "middle: «variable» = «number»",
            "all: private G += «flag»", "undefine «variable»", "$(eval F += «flag»)",
            "define G\n«flag»\nendef", hidden=("all: private F += «flag»",),
        )  # fmt: skip
        self.depth -= 1
        return text


class Setup(Writer):
    source = "k.cu"
    depth = 0

    def files(self):
        head = "import os\nfrom setuptools import Extension, setup\n"
        head += "f, g, m, x, y = ['-O2'], [], [('Z', 1)], 1, 8\nd = {'nvcc': f}"
        self.depth, self.in_function = 1, True
        function = "def h(f, y=8):\n    global x, g\n" + self.inner() + "\n    return y"
        self.depth, self.in_function = 0, False
        made = self.fill("f", "d", "{'nvcc': f + g, 'cxx': ['-DA=2']}", "{'nvcc': g}", "[*g, *f]")
        made = f"e = Extension('e', ['k.cu'], define_macros=m, extra_compile_args={made})"
        parts = [head, function, self.block(), made, self.block(), "setup(ext_modules=[e])"]
        return {"setup.py": "\n".join(parts)}

    def block(self):
        return self.several(self.statement, 1, 4)

    def inner(self):
        return "    " + self.block().replace("\n", "\n    ")

    def flag(self):
        return self.fill(
            "'-D«name»'", "'-D«name»=«number»'", "f'-D«name»={x}'", "'-U«name»'",
            "'-D«name»=%d' % y", "'-D«name»={}'.format(x + y)", "'-D«name»=' + str(y)",
        )  # fmt: skip

    def list(self):
        return self.pick("f", "f", "g", "d['nvcc']")

    def test(self):
        return self.fill(
            "x > 8", "y == «number»", "not g", "«flag» in f", "os.environ.get('SOME_FLAG') == '1'",
            hidden=("os.getpid() > 0", "os.getpid() < 0"),
        )  # fmt: skip

    def statement(self):
        if self.depth > 1 or self.random.random() < 0.7:
            return self.fill(
                "«list».append(«flag»)", "«list» += [«flag»]", "«list».insert(0, «flag»)",
                "«list».extend([«flag», «flag»])", "f = f + [«flag»]", "f = g", "f = list(f)",
                "x = «number»", "y = «number» if «test» else x", "y *= 2", "«list».clear()",
                "m.append(('«name»', x))", "m.append(('«name»', None))", "d['nvcc'] = [«flag»]",
                "f = [a for a in f if a != «flag»]", "os.environ['SOME_FLAG'] = '1'",
                "f = f if «test» else g",
                hidden=("while x < 20:\n    x += 9", "del f[:1]", "y = int(repr(«number»))"),
            )  # fmt: skip
        forms = [
            "if «test»:\n«inner»", "if «test»:\n«inner»\nelse:\n«inner»",
            "for y in («number», «number»):\n«inner»",
            "for y in (1, 32):\n    if «test»:\n        break\n«inner»",
            "for y in (1, 32):\n    if «test»:\n        continue\n«inner»",
            "if «test»:\n    return «number»" if self.in_function else "y = h(«list»)",
        ]  # fmt: skip
        trying = "try:\n«inner»\n    import {}\n«inner»\nexcept ImportError:\n«inner»"
        self.depth += 1
        text = self.fill(*forms, hidden=[trying.format(n) for n in ("no_such_package", "pytest")])
        self.depth -= 1
        return text
