/** What a job is doing now, in words that a person who waits can be shown. */
export interface Stage {
  doing: string;
  /** In files, where they can be counted. */
  done?: number;
  total?: number;
}

export type OnStage = (stage: Stage) => void;
