/* Each thread has one block, in which JavaScript leaves a call's arguments and finds its result: Node-API takes longer over
   one value than JavaScript over several stores. The build turns each number here into a constant for TypeScript. */
#ifndef EB_BLOCK_H
#define EB_BLOCK_H

#define BLOCK_TARGET 0 /* a double: the function, or the memory */
#define BLOCK_RESULT 8
#define BLOCK_RETURNS_DOUBLE 16 /* 32 bits */
#define BLOCK_DOUBLES 24
#define BLOCK_WORDS 56
#define BLOCK_SIZE 136

/* Enough for eightbyte's own calls. A user's call passes only the address of its frame. */
#define MOST_DOUBLES 4
#define MOST_WORDS 10

#endif
