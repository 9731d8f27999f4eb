# Written by tools/lock.py. Only Python and pip come from conda, so the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - docutils==0.22.4
      - numpy==2.2.6 ; python_full_version < '3.14' and platform_machine == 'aarch64'
      - numpy==2.4.6 ; python_full_version >= '3.14' or platform_machine != 'aarch64'
      - typst==0.15.2
