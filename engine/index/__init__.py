"""A date's index: its timetable and fares reduced to a graph, labelled by `acctl`, cached, and asked."""
