# Written by tools/lock.py. The libraries come from pip, so that the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - conda-ecosystem-user-package-isolation  # or pip would count what is in ~/.local as installed
  - pip
  - pip:
      - h5py==3.16.0
      - llvmlite==0.50.0
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.2.6 ; python_full_version < '3.14' and platform_machine == 'aarch64'
      - numpy==2.4.6 ; python_full_version >= '3.14' or platform_machine != 'aarch64'
      - proclimits==0.2.0
      - randompack==0.1.10
      - sciform==0.39.1
      - scipy==1.17.1
