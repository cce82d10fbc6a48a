"""One solve: instance -> warm start -> reduce -> engine -> lift -> check -> Result."""
