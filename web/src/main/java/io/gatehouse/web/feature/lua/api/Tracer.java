package io.gatehouse.web.feature.lua.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptObject;
import java.util.HexFormat;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/** Writes a script's lines to the gateway's log. */
record Tracer(Logger logger, String label) implements ScriptObject {
    static final Functions<Tracer> METHODS = Functions.ofKind("tracer", Tracer.class)
            .action("debug", (self, arguments) -> self.line(Level.FINE, arguments))
            .action("info", (self, arguments) -> self.line(Level.INFO, arguments))
            .action("notice", (self, arguments) -> self.line(Level.WARNING, arguments))
            .action("error", (self, arguments) -> self.line(Level.SEVERE, arguments))
            .action("data", Tracer::data);

    private static final Logger LOG = Logger.getLogger("io.gatehouse.lua");
    private static final Pattern GROUP = Pattern.compile("[\\w.-]{1,60}");
    private static final int LINE_COST = 2000;
    private static final int MAX_DATA_BYTES = 400;

    static Tracer of(RunContext context) {
        return new Tracer(LOG, context.label());
    }

    static Tracer ofGroup(RunContext context, Arguments arguments) {
        if (arguments.isNil(1)) {
            return of(context);
        }
        String group = arguments.bytes(1);
        if (!GROUP.matcher(group).matches()) {
            throw arguments.bad(1, "a group has up to 60 letters, digits, dots, dashes or underscores");
        }
        return new Tracer(Logger.getLogger(LOG.getName() + "." + group), context.label());
    }

    private void line(Level level, Arguments arguments) {
        write(
                level,
                arguments.isNil(2) ? arguments.text(1) : "[" + arguments.text(1) + "] " + arguments.text(2),
                arguments);
    }

    private void data(Arguments arguments) {
        byte[] bytes = arguments.bytes(1).getBytes(ISO_8859_1);
        write(
                Level.FINE,
                (arguments.isNil(2) ? "data" : arguments.text(2)) + ", " + bytes.length + " bytes: "
                        + HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, MAX_DATA_BYTES)),
                arguments);
    }

    private void write(Level level, String text, Arguments arguments) {
        if (logger.isLoggable(level)) {
            arguments.budget().spend(LINE_COST);
            logger.log(level, LogText.of(label + ": " + text));
        }
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}
