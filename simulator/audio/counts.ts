/** What became of each audio frame since the toy was made. */
export class FrameCounts {
  /** Sent from the microphone, silence included. */
  sent = 0;
  /** Said by the child after the microphone had closed. */
  muted = 0;
  played = 0;
  /** Arrived while the toy was not speaking. */
  dropped = 0;
  /** Lost because the queue was full. */
  overflowed = 0;
  /** Repeated, or overtaken by a higher sequence number. */
  late = 0;
  /** Still queued when a `tts start` or the end of the session cleared the queue. */
  cut = 0;
  /** Arrived after the speaker had run dry in the middle of a reply. */
  underruns = 0;
  /** A bad header or length, or more audio than the hello announced. */
  malformed = 0;
  /** From an address or port that the hello did not advertise. */
  foreign = 0;
}
