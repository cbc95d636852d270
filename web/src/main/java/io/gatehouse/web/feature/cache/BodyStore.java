package io.gatehouse.web.feature.cache;

import java.io.IOException;
import java.util.List;

/** Where bodies are kept. */
interface BodyStore {
    /** A response on a shelf. */
    interface Item {
        Entry entry();

        long length();

        /** Throws if the body is gone or damaged. */
        Content open() throws IOException;

        default void discard() {}
    }

    Item put(Entry entry, Content body) throws IOException;

    /** Whether the bodies take up the heap. */
    boolean isInMemory();

    /** What an earlier run has left for this one. */
    default List<Item> inherit() throws IOException {
        return List.of();
    }
}
