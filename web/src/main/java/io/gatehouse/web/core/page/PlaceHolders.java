package io.gatehouse.web.core.page;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Map;

/** Replaces words in a page of any ASCII-based character set, leaving all other bytes alone. */
public record PlaceHolders(Map<String, String> values) {

    public byte[] fill(byte[] page) {
        String text = new String(page, ISO_8859_1);
        for (Map.Entry<String, String> value : values.entrySet()) {
            text = text.replace(value.getKey(), value.getValue());
        }
        return text.getBytes(ISO_8859_1);
    }
}
