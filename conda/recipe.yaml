# The program and the Python package, for rattler-build. docs/install.md gives the commands.
package:
  name: boxspline
  version: 1.0.0

source:
  path: ..

build:
  number: 0
  script:
    # The extension is built apart from the program, so that importing it does not load ITK.
    - python -m pip install . --no-deps --no-build-isolation --verbose
    - >-
      cmake -S . -B build -G Ninja ${{ "%CMAKE_ARGS%" if win else "$CMAKE_ARGS" }}
      -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON -DBoxSpline_BUILD_TESTING=OFF
    - cmake --build build --parallel ${{ "%CPU_COUNT%" if win else "$CPU_COUNT" }}
    - cmake --install build --component Program --prefix ${{ "%LIBRARY_PREFIX%" if win else "$PREFIX" }}

requirements:
  build:
    - ${{ compiler("c") }}
    - ${{ compiler("cxx") }}
    - ${{ stdlib("c") }}
    - cmake >=3.22.1
    - if: unix
      then: make
    - ninja
  host:
    - cli11
    - libdeflate
    - libhwy
    - libitk-devel 5.4.*
    - libtiff
    - nanobind >=2.4
    - pip
    - pugixml
    - python
    - scikit-build-core >=0.11
  run:
    - numpy >=1.23
    - python

tests:
  - python:
      imports: [boxspline]
  - requirements:
      run: [pillow]
    script:
      - boxspline --version
      - python -c "from PIL import Image; Image.linear_gradient('L').save('ramp.png')"
      - boxspline smooth ramp.png smooth.tif --sigma 8 2 --angle 30
      - boxspline info smooth.tif
  - requirements:
      run: [pytest, scipy]
    files:
      source: [python/tests/, test/program/program.py]
    script:
      # These are the tests that cibuildwheel runs, and pyproject.toml says why.
      env: { PYTHONPATH: test/program, BOXSPLINE_PROGRAM: none, BOXSPLINE_SAMPLES: none }
      content: python -m pytest python/tests/test_filters.py -k "not ctrl_c and not 8192"

about:
  summary: Smooths an image with a different ellipse at every pixel; denoises fibres; detects cells.
  license: Apache-2.0
  license_file: LICENSE
