// The two ends of a task. Between them a kernel runs on the fixed areas, with the task's words in `TASK`.
import { TASK } from './memory';

/* @inline */ export function setting(at: usize): i32 {
  return load<i32>(TASK + at);
}

/** Takes up the task in a slot, and gives the address of its input. */
export function open(slot: usize): usize {
  for (let at: usize = 0; at < usize(SLOT_VIEW + VIEW_BYTES); at += 16) v128.store(at, v128.load(slot + at), TASK);
  store<i32>(TASK + TASK_FINISHED, setting(TASK_COUNT));
  return setting(TASK_INPUT);
}

/** Tells the slot how the task went. With `keep` it gets the rows too, each column from a multiple of 16 bytes. */
export function close(slot: usize, rows: i32, keep: bool): void {
  store<i32>(slot, rows, TASK_ROWS);
  store<i32>(slot, setting(TASK_FINISHED), TASK_FINISHED);
  if (!keep) return;
  for (let column: usize = 0, to = slot + SLOT_OUTPUT; column < 12; column += 4) {
    const bytes: usize = rows * setting(TASK_SIZE0 + column);
    for (let from: usize = setting(TASK_AREA0 + column), end = from + bytes; from < end; from += 16, to += 16) {
      v128.store(to, v128.load(from));
    }
  }
}
