"""The site around the subjects: home, navigation, language, health and failures."""
