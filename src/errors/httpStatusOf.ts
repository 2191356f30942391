interface WithStatus {
  status?: unknown;
  statusCode?: unknown;
}

/** Where HTTP clients put it. A word in that place comes from a body, and is no status. */
export function httpStatusOf(error: WithStatus & { response?: WithStatus }): number | undefined {
  const { response } = error;
  const candidates = [response?.status, response?.statusCode, error.status, error.statusCode];
  return candidates.find(Number.isInteger) as number | undefined;
}
