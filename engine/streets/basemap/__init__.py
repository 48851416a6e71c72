"""What is drawn under the lines: water, parks, railways and streets."""
