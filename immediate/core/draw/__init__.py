"""From vertices to draws: the recorder, array fetch, the converter and the batch."""
