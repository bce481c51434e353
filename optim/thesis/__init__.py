"""The methods of Okulewicz's 2016 thesis."""
