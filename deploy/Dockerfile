# The host alone. Untried: no image has been built from this file.
# From the root of a checkout: docker build -f deploy/Dockerfile -t cheeko .

# Not Alpine: LiveKit's native module needs glibc.
FROM node:24-trixie-slim

# LiveKit's native module reads the system's certificates, and the slim image has none.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates \
  && rm -rf /var/lib/apt/lists/*

WORKDIR /opt/cheeko
COPY package.json package-lock.json ./
# The install scripts serve the edge and a second copy of Node. The host needs neither.
RUN npm ci --omit=dev --ignore-scripts && npm cache clean --force
COPY schema schema
COPY workers workers
COPY agent-node agent-node
COPY chip-crypto chip-crypto
COPY template template
COPY simulator simulator
COPY station station
COPY cli cli

RUN install -d -o node -g node -m 700 /var/lib/cheeko
USER node
WORKDIR /var/lib/cheeko
VOLUME /var/lib/cheeko

ENV LISTEN_ADDRESS=0.0.0.0 HOST_PORT=8003 MODELS_DIR=/var/lib/cheeko/models
EXPOSE 8003 1883 8883 8884/udp
HEALTHCHECK --start-period=30s CMD ["node", "-e", \
  "fetch(`http://127.0.0.1:${process.env.HOST_PORT}/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]

ENTRYPOINT ["node", "/opt/cheeko/cli/main.ts"]
CMD ["agent"]
