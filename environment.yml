# The conda route: `conda env create`, `conda activate nmlib`, `nmlib lab`.
# A test keeps this list equal to the dependencies in pyproject.toml.
name: nmlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - click>=8.2
  - contourpy>=1.2
  - ipykernel>=6.17
  - ipython>=7.34
  - ipywidgets>=7.7
  - jinja2>=3.1
  - jupyter_server>=2.14
  - jupyterlab>=4.4,<5
  - jupyterlab-deck>=0.2,<0.3
  - lark>=1.2
  - latex2mathml>=3.77
  - matplotlib>=3.9
  - mistune>=3.0
  - mpmath>=1.3
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - pillow>=10.3
  - psutil>=5.9
  - pygments>=2.18
  - scipy>=1.13
  - sympy>=1.13
  - tqdm>=4.66
  - pip
  - pip:
      - --editable .
