package io.gatehouse.web.cache;

import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** Bodies on the heap. */
final class MemoryShelf implements Shelf {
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

    @Override
    public Item put(Entry entry, Content body) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream((int) body.length());
        body.writeTo(bytes, 0, body.length());
        return new Held(entry, Content.of(bytes.toByteArray()));
    }

    @Override
    public boolean isInMemory() {
        return true;
    }
}
