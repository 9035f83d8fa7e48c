# `docker compose up` prints a link with the token. Any flag of `fembem serve` can be set under `environment`.
services:
  fembem:
    build: .
    image: fembem
    ports:
      - "127.0.0.1:8080:8080" # without the address, other machines can reach it too
    environment:
      FEMBEM_KEEP_DAYS: "0" # results stay until they are deleted
    volumes:
      - data:/data
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

volumes:
  data:
