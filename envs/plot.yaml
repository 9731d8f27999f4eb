# Written by tools/lock.py. The libraries come from pip, so that the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - conda-ecosystem-user-package-isolation  # or pip would count what is in ~/.local as installed
  - pip
  - pip:
      - contourpy==1.3.3
      - cycler==0.12.1
      - fonttools==4.69.1
      - kiwisolver==1.5.1
      - lazy-loader==0.6
      - matplotlib==3.11.2
      - numpy==2.2.6 ; python_full_version < '3.14' and platform_machine == 'aarch64'
      - numpy==2.4.6 ; python_full_version >= '3.14' or platform_machine != 'aarch64'
      - packaging==25.0
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pyparsing==3.3.4
      - python-dateutil==4.0.0
      - sciform==0.39.1
      - tzdata==2026.6
