// The directory storage imports `node:fs`.
/// <reference types="node" />
