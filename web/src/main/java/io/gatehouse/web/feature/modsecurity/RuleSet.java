package io.gatehouse.web.feature.modsecurity;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.PointerByReference;
import io.gatehouse.config.diagnostic.Location;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Rules that the library has compiled. Closing frees them. */
final class RuleSet implements AutoCloseable {
    private static final Pattern PLACE =
            Pattern.compile("(?s)Rules error\\. File: .*? Line: (\\d+)\\. Column: \\d+\\. (.*)");
    private static final Pattern DUPLICATE = Pattern.compile("(?s)Rule id: (\\d+) is duplicated.*");
    private static final int MAX_MESSAGE = 200;

    /** The library says why. */
    static final class BadRule extends RuntimeException {
        private static final long serialVersionUID = 1L;

        final transient Location location;

        BadRule(Location location, String message) {
            super(message);
            this.location = location;
        }
    }

    /** The one instance of the library. It logs on the thread that calls it. */
    record Engine(LibModsecurity library, Pointer handle, LibModsecurity.LogCallback callback) {}

    private static @Nullable Engine shared;

    final Engine engine = engine();
    final Pointer rules = engine.library.msc_create_rules_set();

    /** Finds a rule's id and message in the library's log. A client cannot know the file's name, and so cannot forge them. */
    final Pattern logLine;

    private final String fileName;

    /** Throws {@link BadRule}. */
    RuleSet(List<Directive> directives) {
        try {
            Path file = Files.createTempFile("gatehouse-rules", ".conf");
            fileName = file.toString();
            logLine = Pattern.compile(Pattern.quote(fileName)
                    + "\"] \\[line \"\\d+\"] \\[id \"(\\d+)\"] \\[rev \"[^\"]*\"] \\[msg \"(.{0,1000}?)\"] \\[data ");
            try {
                // Without an empty line the library takes a rule for the actions of one that has none.
                Files.write(
                        file,
                        directives.stream()
                                .map(directive -> directive.text() + "\n")
                                .toList());
                add(directives);
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static synchronized Engine engine() {
        if (shared == null) {
            LibModsecurity library = LibModsecurity.load();
            shared = new Engine(library, library.msc_init(), (data, message) -> Transaction.logged(message));
            library.msc_set_log_cb(shared.handle, shared.callback);
        }
        return shared;
    }

    /** The library's parser is not made for two threads. */
    private void add(List<Directive> directives) {
        PointerByReference error = new PointerByReference();
        synchronized (RuleSet.class) {
            if (engine.library.msc_rules_add_file(rules, Native.toByteArray(fileName), error) >= 0) {
                return;
            }
        }
        close();
        throw fault(take(error.getValue()).strip(), directives);
    }

    private static BadRule fault(String message, List<Directive> directives) {
        Matcher place = PLACE.matcher(message);
        Matcher duplicate = DUPLICATE.matcher(message);
        Directive at = directives.get(directives.size() - 1);
        String why = message;
        if (place.matches()) {
            at = directives.get(Math.max(
                    0, Math.min((Integer.parseInt(place.group(1)) + 1) / 2, directives.size()) - 1));
            why = place.group(2);
        } else if (duplicate.matches()) {
            Pattern id = Pattern.compile("\\bid:\\s*'?" + duplicate.group(1) + "\\b");
            at = directives.stream()
                    .filter(directive -> id.matcher(directive.text()).find())
                    .skip(1)
                    .findFirst()
                    .orElse(at);
        }
        return new BadRule(
                at.location(),
                why.substring(0, Math.min(why.length(), MAX_MESSAGE)).replaceAll("\\s+", " "));
    }

    /** Reads a text that the library has allocated, and frees it. */
    static String take(@Nullable Pointer text) {
        if (text == null) {
            return "";
        }
        String copy = text.getString(0, "ISO-8859-1");
        Native.free(Pointer.nativeValue(text));
        return copy;
    }

    /** True also where it cannot be told. */
    static boolean compiles(String regex) {
        LibModsecurity library = engine().library;
        byte[] bytes = regex.getBytes(UTF_8);
        try {
            Pointer code = library.pcre2_compile_8(
                    bytes, new NativeLong(bytes.length), 0, new IntByReference(), new PointerByReference(), null);
            if (code != null) {
                library.pcre2_code_free_8(code);
            }
            return code != null;
        } catch (UnsatisfiedLinkError anotherPcre) {
            return true;
        }
    }

    @Override
    public void close() {
        synchronized (RuleSet.class) {
            engine.library.msc_rules_cleanup(rules);
        }
    }
}
