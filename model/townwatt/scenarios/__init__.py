"""From the history to a timeline: the periods that the model is solved on."""
