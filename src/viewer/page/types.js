// A recording, as ../recording.cpp writes it, and a puzzle, as ../puzzle/ does. Objects, threads and
// frames go by their numbers.

/**
 * Text, the number of the object that the field points to, or null.
 * @typedef {string | number | null} Value
 * @typedef {[object: number, field: string, value: Value]} Change
 *
 * @typedef {object} Thing What never changes about one allocation.
 * @property {string} kind "node", "table", "segment" and so on
 * @property {string} name "node#3"; a forwarding node has the name of the table it leads to
 * @property {number} thread that made it
 * @property {string} [key]
 * @property {number} [length] of an array
 *
 * @typedef {{file: string, line: number, name: string, java: string}} Frame
 *
 * @typedef {{value: string, at: number}} Store `at` is its position; 0 for the setup's value
 *
 * @typedef {object} Step
 * @property {number} thread
 * @property {"call" | "return" | "read" | "write" | "event" | "allocate" | "out-of-memory" |
 *   "free" | "sleep" | "wake" | "hint"} kind
 * @property {string} says a sentence with no subject
 * @property {number} weight 0 routine, 1 reclamation, 2 the algorithm
 * @property {number | null} object
 * @property {string} field
 * @property {Change[]} changes
 * @property {number[]} stack frames, innermost first
 * @property {number} site the place in `stack` that says most
 * @property {string} [call]
 * @property {number} [line] in a puzzle, the call's place in its thread's script
 * @property {string} [event]
 * @property {[number, number]} [numbers] an event's, or a 32-bit word before and after
 * @property {string} [order] the memory order
 * @property {number} [woken]
 * @property {number} [repeats] steps left out after this one, as they only repeat a loop
 * @property {{saw: Store, missed: Store}} [stale] in weak memory, if it did not see the latest store
 * @property {boolean} [fault]
 *
 * @typedef {object} Run One execution on one map.
 * @property {string} map
 * @property {string} replay
 * @property {string[]} goals the events that the scenario is about
 * @property {{kind: string, message: string} | null} fault
 * @property {Thing[]} objects
 * @property {Change[]} start the map when the setup is over
 * @property {Frame[]} frames
 * @property {Step[]} steps
 *
 * @typedef {{title: string, threads: string[], runs: Run[]}} Recording
 */

/**
 * What some steps do to a replay string's hash: it is multiplied by one number, and gains the other.
 * @typedef {[times: string, plus: string]} Fold
 *
 * @typedef {object} Move What one press of a Step button runs.
 * @property {number} thread
 * @property {number[]} steps
 * @property {number} [lead] the place in `steps` of the one that another thread could notice
 * @property {Change[]} changes made after the last step
 * @property {number} from the number of the first of `objects`
 * @property {Thing[]} objects that are new
 * @property {number} count of steps, as a replay string counts them
 * @property {Fold} fold
 *
 * @typedef {object} Ending
 * @property {boolean} won
 * @property {{kind: string, message: string}} [fault]
 * @property {number} [after] the main thread's move
 * @property {Fold} fold of the rest of the execution
 *
 * @typedef {object} Puzzle
 * @property {string} name of the scenario
 * @property {string} map
 * @property {string[]} threads
 * @property {string[][]} scripts each thread's calls
 * @property {string} goal
 * @property {string} lesson
 * @property {number} explored states, before those with one future were merged
 * @property {string} replay the first three parts of every replay string
 * @property {string} digest of the setup, which each Fold adds to
 * @property {Thing[]} objects when the setup is over
 * @property {Change[]} start
 * @property {Frame[]} frames
 * @property {Step[]} steps
 * @property {Move[]} moves
 * @property {(number[] | Ending)[]} states A move and the state it leads to, for each thread that
 *   can run. A state leads only to those before it, and the start is last.
 */

export {};
