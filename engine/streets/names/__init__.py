"""What a person may call a place: addresses, streets, districts and landmarks."""
