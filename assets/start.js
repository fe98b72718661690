// Dash would start itself from an inline script, which the content security policy forbids.
new DashRenderer();
