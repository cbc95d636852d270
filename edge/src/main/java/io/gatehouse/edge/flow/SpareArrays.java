package io.gatehouse.edge.flow;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A few arrays of the two sizes in which large bodies arrive. One that was just used is still in the processor's cache,
 * and is filled faster than a new one.
 */
final class SpareArrays {
    private static final int MOST_OF_A_SIZE = 32;
    private static final SpareArrays SMALL = new SpareArrays(16 << 10);
    private static final SpareArrays LARGE = new SpareArrays(64 << 10);

    private final int size;
    private final Deque<byte[]> arrays = new ArrayDeque<>();

    private SpareArrays(int size) {
        this.size = size;
    }

    /** It may hold somebody else's bytes, so the caller must fill all of it. */
    static byte[] take(int size) {
        byte[] spare = size == LARGE.size ? LARGE.pop() : size == SMALL.size ? SMALL.pop() : null;
        return spare == null ? new byte[size] : spare;
    }

    static void giveBack(byte[] array) {
        if (array.length == LARGE.size) {
            LARGE.push(array);
        } else if (array.length == SMALL.size) {
            SMALL.push(array);
        }
    }

    private synchronized byte @Nullable [] pop() {
        return arrays.poll();
    }

    private synchronized void push(byte[] array) {
        if (arrays.size() < MOST_OF_A_SIZE) {
            arrays.push(array);
        }
    }
}
