# Written by tools/lock.py. The libraries come from pip, so that the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - conda-ecosystem-user-package-isolation  # or pip would count what is in ~/.local as installed
  - pip
  - pip:
      - charset-normalizer==3.5.3
      - docutils==0.22.4
      - lazy-loader==0.6
      - numpy==2.2.6 ; python_full_version < '3.14' and platform_machine == 'aarch64'
      - numpy==2.4.6 ; python_full_version >= '3.14' or platform_machine != 'aarch64'
      - packaging==25.0
      - platformdirs==4.16.0
      - pyyaml==6.0.5
      - sciform==0.39.1
      - typst==0.15.2
