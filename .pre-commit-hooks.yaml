- id: mapsmt
  name: mapsmt
  description: Check CUDA, HIP and OpenCL kernels for data races and barrier divergence
  entry: mapsmt check --filter-files --fail-on defect
  language: python
  files: '\.(cu|cuh|hip|cl|opencl|ocl|bcu|c|cpp|cc|cxx|c\+\+|h|hpp|hh|hxx|h\+\+|inl|inc|ipp|tpp|tcc|txx)$'
  # mapsmt runs its own workers.
  require_serial: true
