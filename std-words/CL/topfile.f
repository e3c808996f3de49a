\ Loads nothing: CLONE, SAVE-IMAGE and their settings are resident.
