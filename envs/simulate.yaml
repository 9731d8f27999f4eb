# Written by tools/lock.py. Only Python and pip come from conda, so the wheels are the lock's.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - h5py==3.16.0
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.4.6
