"""What every widget is built from: wiring, forms, panels and live charts."""
