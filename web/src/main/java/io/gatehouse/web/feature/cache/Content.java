package io.gatehouse.web.feature.cache;

import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;

/** A body, open for reading. It stays readable even if its entry is removed in the meantime. */
interface Content extends Closeable {
    long length();

    void writeTo(OutputStream out, long start, long count) throws IOException;

    @Override
    default void close() throws IOException {}

    static Content of(byte[] bytes) {
        return new Content() {
            @Override
            public long length() {
                return bytes.length;
            }

            @Override
            public void writeTo(OutputStream out, long start, long count) throws IOException {
                out.write(bytes, (int) start, (int) count);
            }
        };
    }
}
