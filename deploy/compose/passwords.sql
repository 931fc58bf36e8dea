\getenv owner OWNER_PASSWORD
\getenv service SERVICE_PASSWORD
ALTER ROLE vilop_owner PASSWORD :'owner';
ALTER ROLE vilop_service PASSWORD :'service';
