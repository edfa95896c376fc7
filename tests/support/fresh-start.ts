import { vi } from "vitest";

// Runs before each file that shares its process with others. Only the packages in node_modules stay
// loaded: our own modules are evaluated anew, so none carries state from one file to the next.
vi.useRealTimers();
vi.restoreAllMocks();
vi.unstubAllEnvs();
vi.unstubAllGlobals();
vi.resetModules();
