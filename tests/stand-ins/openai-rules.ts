/**
 * What the servers behind the OpenAI stand-in refuse, as `[status, message, type?]`. The rules for
 * chat are llama.cpp's, those for transcription whisper.cpp's, and those for speech are from
 * OpenAI's reference. Like the real ones, some messages quote the request.
 */

const VOICES = ["alloy", "ash", "ballad", "coral", "echo", "fable", "onyx", "nova", "sage"];
const SPEECH_FORMATS = ["mp3", "opus", "aac", "flac", "wav", "pcm"];
const SCHEMA_TYPES = ["object", "array", "string", "number", "integer", "boolean", "null"];
const CHARACTERS_PER_TOKEN = 4;

function isWellFormed(value) {
  return typeof value === "string"
    ? value.isWellFormed()
    : Object.values(value ?? {}).every(isWellFormed);
}

function messageRefusal(message) {
  const { role, content, tool_calls: calls = [] } = message;
  if (role !== "assistant" && content === undefined) {
    return [400, "All non-assistant messages must contain 'content'"];
  }
  if (typeof (content ?? "") !== "string" && !Array.isArray(content)) {
    return [400, "Expected 'content' to be a string or an array"];
  }
  if (!role || calls.some((call) => !call.type || call.function?.arguments === undefined)) {
    return [500, `Failed to parse messages: ${JSON.stringify(message)}`];
  }
  return undefined;
}

function formatRefusal({ type = "text", json_schema: format } = {}) {
  if (!["text", "json_object", "json_schema"].includes(type)) {
    return [400, `response_format type must be one of "text" or "json_object", but got: ${type}`];
  }
  return SCHEMA_TYPES.includes(format?.schema?.type ?? "object")
    ? undefined
    : [400, "JSON schema conversion failed"];
}

export function chatRefusal(body, { takesTools, contextTokens }) {
  if (!body || !isWellFormed(body)) {
    return [500, "[json.exception.parse_error.101] parse error"];
  }
  const { messages, tools = [] } = body;
  if (tools.length > 0 && !takesTools) {
    return [500, "tools param requires --jinja flag"];
  }
  if (!Array.isArray(messages)) {
    return [400, "'messages' is required"];
  }
  if (tools.some((tool) => tool.type !== "function" || !tool.function?.name)) {
    return [500, `Failed to parse tools: ${JSON.stringify(tools)}`];
  }
  if (messages.slice(-2).filter(({ role }) => role === "assistant").length === 2) {
    return [400, "Cannot have 2 or more assistant messages at the end of the list."];
  }
  if (JSON.stringify([messages, tools]).length > contextTokens * CHARACTERS_PER_TOKEN) {
    return [400, "request exceeds the available context size", "exceed_context_size_error"];
  }
  return messages.map(messageRefusal).find(Boolean) ?? formatRefusal(body.response_format);
}

export function transcriptionRefusal({ file, model }) {
  if (!Buffer.isBuffer(file)) {
    return [200, "no 'file' field in the request"];
  }
  if (file.length <= 44 || file.toString("latin1", 0, 4) !== "RIFF") {
    return [200, "failed to read audio data"];
  }
  // whisper.cpp needs none, but OpenAI does.
  return model ? undefined : [400, "you must provide a model parameter"];
}

export function speechRefusal({ model, input, voice, response_format: format = "mp3" } = {}) {
  if (!model || typeof input !== "string" || input === "" || input.length > 4096) {
    return [400, `Invalid model or input: ${input}`];
  }
  return VOICES.includes(voice) && SPEECH_FORMATS.includes(format)
    ? undefined
    : [400, "Invalid voice or response_format"];
}
