import { ApiError } from "../../../http/api-error.ts";

/** Its message is ours alone, since a service's own may quote what a child said. */
export class ServiceFailure extends ApiError {
  constructor(service: string, fault: string) {
    super(502, `${service} ${fault}`);
  }
}

export function unanswered(service: string, status: number | undefined): ServiceFailure {
  return new ServiceFailure(service, status ? `answered HTTP ${status}` : "did not answer");
}

/** A vector's length differs from that of the stored ones. */
export class DimensionMismatch extends ApiError {
  constructor(given: number, stored: number) {
    super(400, `embedding: has ${given} dimensions, but the stored vectors have ${stored}`);
  }
}
