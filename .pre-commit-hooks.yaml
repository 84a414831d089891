- id: mapsmt
  name: mapsmt
  description: Check CUDA kernels for data races and barrier divergence
  entry: mapsmt check --filter-files
  language: python
  files: '\.(cu|cuh|bcu)$'
  # mapsmt runs its own workers.
  require_serial: true
