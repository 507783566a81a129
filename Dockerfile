# Lacuna's entry to the MiniZinc Challenge: see docs/challenge.md.
FROM minizinc/mznc2026:latest AS builder
RUN apt-get update && apt-get install -y --no-install-recommends build-essential ca-certificates curl
RUN curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal
ENV PATH="/root/.cargo/bin:${PATH}"
COPY . /src
RUN /src/challenge/install /entry

FROM minizinc/mznc2026:latest
COPY --from=builder /entry /entry
COPY --from=builder /root/.minizinc /root/.minizinc
