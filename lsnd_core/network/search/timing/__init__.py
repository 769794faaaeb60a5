"""The compiled steps that give a changed service its timetable."""
