# Written by tools/lock.py. The libraries come from pip, so that the wheels are the lock's.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - conda-ecosystem-user-package-isolation  # or pip would count what is in ~/.local as installed
  - pip
  - pip:
      - backports-zstd==1.9.0 ; python_full_version < '3.14'
      - charset-normalizer==3.5.3
      - h5py==3.16.0
      - isal==1.9.1 ; platform_machine == 'AMD64' or platform_machine == 'aarch64' or platform_machine == 'x86_64'
      - lazy-loader==0.6
      - llvmlite==0.50.0
      - numba==0.68.1
      - numpy==2.2.6 ; python_full_version < '3.14' and platform_machine == 'aarch64'
      - numpy==2.4.6 ; python_full_version >= '3.14' or platform_machine != 'aarch64'
      - packaging==25.0
      - platformdirs==4.16.0
      - proclimits==0.2.0
      - randompack==0.1.10
      - sciform==0.39.1
      - scipy==1.17.1
      - xopen==2.1.0
      - zlib-ng==1.1.0 ; platform_machine == 'AMD64' or platform_machine == 'aarch64' or platform_machine == 'x86_64'
