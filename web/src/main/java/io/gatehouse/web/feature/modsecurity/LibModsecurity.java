package io.gatehouse.web.feature.modsecurity;

import com.sun.jna.Callback;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import com.sun.jna.Structure;
import com.sun.jna.ptr.IntByReference;
import com.sun.jna.ptr.PointerByReference;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The C interface of libmodsecurity 3. It is loaded only when a configuration has a rule filter. */
interface LibModsecurity extends Library {
    /** The library fills it in. The two texts are then the caller's to free. */
    @Structure.FieldOrder({"status", "pause", "url", "log", "disruptive"})
    final class Intervention extends Structure {
        public int status = 200;
        public int pause;
        public @Nullable Pointer url;
        public @Nullable Pointer log;
        public int disruptive;
    }

    interface LogCallback extends Callback {
        void invoke(@Nullable Pointer data, String message);
    }

    /** Throws {@link InvalidValueException} if it is not installed. */
    static LibModsecurity load() {
        String name = System.getProperty(
                "gatehouse.modsecurity-library", Platform.isLinux() ? "libmodsecurity.so.3" : "modsecurity");
        try {
            // Without RTLD_GLOBAL: it brings a Lua of another version than ours.
            return Native.load(
                    name,
                    LibModsecurity.class,
                    Map.of(OPTION_OPEN_FLAGS, Platform.isMac() ? 5 : 1, OPTION_STRING_ENCODING, "ISO-8859-1"));
        } catch (UnsatisfiedLinkError e) {
            throw new InvalidValueException("the library " + name
                    + " cannot be loaded. On Debian: apt install libmodsecurity3 modsecurity-crs");
        }
    }

    Pointer msc_init();

    void msc_set_log_cb(Pointer engine, LogCallback callback);

    Pointer msc_create_rules_set();

    int msc_rules_add_file(Pointer rules, byte[] file, PointerByReference error);

    int msc_rules_cleanup(Pointer rules);

    Pointer msc_new_transaction_with_id(Pointer engine, Pointer rules, String id, @Nullable Pointer logData);

    int msc_process_connection(Pointer transaction, String client, int clientPort, String server, int serverPort);

    int msc_process_uri(Pointer transaction, String uri, String method, String version);

    int msc_add_request_header(Pointer transaction, String name, String value);

    int msc_process_request_headers(Pointer transaction);

    int msc_append_request_body(Pointer transaction, byte[] bytes, NativeLong length);

    int msc_process_request_body(Pointer transaction);

    int msc_add_response_header(Pointer transaction, String name, String value);

    int msc_process_response_headers(Pointer transaction, int status, String protocol);

    int msc_append_response_body(Pointer transaction, byte[] bytes, NativeLong length);

    int msc_process_response_body(Pointer transaction);

    int msc_intervention(Pointer transaction, Intervention intervention);

    int msc_process_logging(Pointer transaction);

    void msc_transaction_cleanup(Pointer transaction);

    /** These two are of the PCRE2 that most builds link. */
    @Nullable
    Pointer pcre2_compile_8(
            byte[] pattern,
            NativeLong length,
            int options,
            IntByReference error,
            PointerByReference offset,
            @Nullable Pointer context);

    void pcre2_code_free_8(Pointer code);
}
