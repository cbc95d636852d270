package io.gatehouse.web.core.page;

import java.net.URLConnection;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Content types by file name: the mime-mappings of a web.xml first, then the usual ones. */
public record MediaTypes(Map<String, String> mapped) {
    private static final Map<String, String> MODERN = Map.of(
            "css", "text/css",
            "js", "text/javascript",
            "mjs", "text/javascript",
            "json", "application/json",
            "ico", "image/x-icon",
            "webp", "image/webp",
            "avif", "image/avif",
            "woff", "font/woff",
            "woff2", "font/woff2",
            "wasm", "application/wasm");

    public Optional<String> find(String name) {
        String extension = name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        return Optional.ofNullable(mapped.getOrDefault(extension, MODERN.get(extension)))
                .or(() -> Optional.ofNullable(URLConnection.guessContentTypeFromName("file." + extension)));
    }

    public String of(Path file) {
        return find(file.toString()).orElse("application/octet-stream");
    }
}
