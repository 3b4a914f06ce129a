"""What every widget is built from: wiring, forms, panels, live charts and uploads."""
