"""The live picture: ipywidgets controls round an SVG that the browser draws by itself."""
