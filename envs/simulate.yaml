# Written by tools/lock.py. Only Python and pip come from conda, so the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - h5py==3.16.0
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.2.6 ; python_full_version < '3.14' and platform_machine == 'aarch64'
      - numpy==2.4.6 ; python_full_version >= '3.14' or platform_machine != 'aarch64'
      - randompack==0.1.10
      - scipy==1.17.1
