package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.List;

/** An {@link Entry} as it stands at the start of its file. */
final class EntryFormat {
    private static final String VERSION = "gatehouse-cache-1";

    private EntryFormat() {}

    /** {@code rules} stands for the settings under which it was stored. */
    static void write(Entry entry, String rules, DataOutput out) throws IOException {
        out.writeUTF(VERSION);
        out.writeUTF(rules);
        out.writeUTF(entry.url());
        out.writeUTF(String.join(",", entry.variant().names()));
        out.writeUTF(entry.variant().digest());
        out.writeShort(entry.status());
        for (Headers.Line line : entry.headers()) {
            out.writeUTF(line.name());
            out.writeUTF(line.value());
        }
        out.writeUTF("");
        Freshness times = entry.freshness();
        for (long time : new long[] {
            times.born(), times.freshUntil(), times.refreshUntil(), times.rescueUntil(), times.staleUntil()
        }) {
            out.writeLong(time);
        }
        out.writeBoolean(entry.shareable());
        out.writeLong(entry.fetchedAt());
    }

    static Entry read(String rules, DataInput in) throws IOException {
        if (!in.readUTF().equals(VERSION) || !in.readUTF().equals(rules)) {
            throw new IOException("It was stored by another version or under other settings.");
        }
        String url = in.readUTF();
        String names = in.readUTF();
        Variant variant = new Variant(names.isEmpty() ? List.of() : List.of(names.split(",")), in.readUTF());
        int status = in.readShort();
        Headers headers = new Headers();
        for (String name = in.readUTF(); !name.isEmpty(); name = in.readUTF()) {
            headers.add(name, in.readUTF());
        }
        Freshness times = new Freshness(in.readLong(), in.readLong(), in.readLong(), in.readLong(), in.readLong());
        return new Entry(url, variant, status, headers, times, in.readBoolean(), in.readLong());
    }
}
