"""What turns studies into a workflow: their settings, their jobs and the launcher. No physics."""
