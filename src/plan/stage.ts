/** A job's current step, as shown to the person who is waiting. */
export interface Stage {
  doing: string;
  /** In files, where they can be counted. */
  done?: number;
  total?: number;
}

export type OnStage = (stage: Stage) => void;
