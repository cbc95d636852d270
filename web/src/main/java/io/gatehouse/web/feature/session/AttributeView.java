package io.gatehouse.web.feature.session;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.session.AttributeWrite;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The attributes as one request sees them: its unsaved writes, over the stored values, over the inherited ones. */
record AttributeView(Map<String, AttributeWrite> writes, Map<String, String> stored, Optional<Parent> parent) {

    @Nullable
    String get(String name) {
        String own = own(name);
        String inherited = own == null ? inherited(name) : null;
        return inherited == null || isRemoved(name, inherited) ? own : inherited;
    }

    Map<String, String> startingWith(String prefix) {
        Map<String, String> found =
                new TreeMap<>(parent.map(bound -> bound.startingWith(prefix)).orElse(Map.of()));
        found.entrySet().removeIf(inherited -> isRemoved(inherited.getKey(), inherited.getValue()));
        stored.forEach((name, value) -> found.compute(name, (same, none) -> name.startsWith(prefix) ? value : null));
        writes.forEach(
                (name, write) -> found.compute(name, (same, old) -> name.startsWith(prefix) ? write.value() : null));
        return found;
    }

    /** What a child must store so as not to see an inherited value any more. It still sees the parent's next one. */
    Optional<Map.Entry<String, String>> noteOfRemoval(String name) {
        return Optional.ofNullable(inherited(name)).map(value -> Map.entry(noteName(name), fingerprint(value)));
    }

    private boolean isRemoved(String name, String inherited) {
        String note = own(noteName(name));
        return note != null && note.equals(fingerprint(inherited));
    }

    private @Nullable String own(String name) {
        AttributeWrite write = writes.get(name);
        return write != null ? write.value() : stored.get(name);
    }

    private @Nullable String inherited(String name) {
        return parent.isEmpty() ? null : parent.get().get(name);
    }

    private static String noteName(String name) {
        return "@removed/" + fingerprint(name);
    }

    private static String fingerprint(String text) {
        return Secrets.shortHash(text, 12);
    }
}
