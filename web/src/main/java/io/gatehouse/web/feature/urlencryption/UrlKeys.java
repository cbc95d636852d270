package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.tokens.links.LinkCipher;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The cipher for a filter's keys, each mixed with each of the gateway's. So a weak key cannot be guessed from links. */
final class UrlKeys implements Supplier<LinkCipher> {
    private record Made(List<byte[]> from, LinkCipher cipher) {}

    private final Supplier<List<byte[]>> managed;
    private final List<String> configured;
    private volatile @Nullable Made made;

    UrlKeys(Supplier<List<byte[]>> managed, List<String> configured) {
        this.managed = managed;
        this.configured = configured;
    }

    @Override
    public LinkCipher get() {
        List<byte[]> current = managed.get();
        Made last = made;
        if (last == null || !last.from.equals(current)) {
            List<byte[]> secrets = configured.stream()
                    .flatMap(key -> current.stream().map(own -> LinkCipher.derive(own, "url key " + key, 32)))
                    .toList();
            last = new Made(current, new LinkCipher(secrets, "url"));
            made = last;
        }
        return last.cipher;
    }
}
