"""The paper's experiments, rerun through fjsway.sweep."""
