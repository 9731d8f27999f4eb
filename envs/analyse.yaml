# Written by tools/lock.py. Only Python and pip come from conda, so the wheels are the lock's.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - h5py==3.16.0
      - numpy==2.4.6
      - scipy==1.17.1
