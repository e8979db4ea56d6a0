# conda-forge's own pinning takes the place of this file in a feedstock.
python: ["3.13"]
c_stdlib:
  - if: linux
    then: sysroot
  - if: osx
    then: macosx_deployment_target
  - if: win
    then: vs
c_stdlib_version:
  - if: linux
    then: "2.17"
  - if: osx
    then: "11.0"
  - if: win
    then: "2022"
c_compiler:
  - if: win
    then: vs2022
cxx_compiler:
  - if: win
    then: vs2022
