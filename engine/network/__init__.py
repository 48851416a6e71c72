"""From a region and its tariff to the timetable of a day."""
