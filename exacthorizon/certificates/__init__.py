"""The certificate checker. It uses the numbers, the networks and the models, and none of the search or the provers."""
