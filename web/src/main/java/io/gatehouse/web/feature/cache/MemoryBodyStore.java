package io.gatehouse.web.feature.cache;

/** Bodies on the heap. */
final class MemoryBodyStore implements BodyStore {
    private record Held(Entry entry, Content body) implements Item {
        @Override
        public long length() {
            return body.length();
        }

        @Override
        public Content open() {
            return body;
        }
    }

    /** The body has just been collected, or comes from this shelf, so it is in memory already. */
    @Override
    public Item put(Entry entry, Content body) {
        return new Held(entry, body);
    }

    @Override
    public boolean isInMemory() {
        return true;
    }
}
