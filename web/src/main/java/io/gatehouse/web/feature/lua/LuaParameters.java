package io.gatehouse.web.feature.lua;

import io.gatehouse.config.declaration.FromFile;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.xml.SavedText;
import io.gatehouse.http.HeaderText;
import io.gatehouse.web.feature.lua.engine.Limits;
import io.gatehouse.web.feature.lua.engine.Script;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parameters of the LuaFilter, and the script that they describe. */
final class LuaParameters {
    private static final int MAX_FILE_BYTES = 1 << 20;
    private static final String INLINE = "Script";
    private static final Pattern INLINE_FAULT = Pattern.compile(INLINE + ":(\\d+): (.*)", Pattern.DOTALL);

    static final String NAME_SYNTAX = "[A-Za-z_]\\w*";
    static final ValueType<String> NAME = ValueTypes.matching("Lua name", NAME_SYNTAX);

    static final Parameter<Script.Part> SCRIPT = Parameter.of(
            INLINE,
            ValueType.of("Lua source", LuaParameters::inline),
            "The script. It runs after Script.Path, if both are set.");
    static final Parameter<FromFile<Script.Part>> PATH =
            Parameter.of("Script.Path", new ValueType<>("file", LuaParameters::file), "A file with the script.");
    static final Parameter<String> NAMESPACE = Parameter.of(
            "Script.Namespace", NAME, "Parameters whose names start with this become global variables of the script.");
    static final Parameter<String> VARIABLES =
            Parameter.family("", "A global variable, if its name starts with Script.Namespace.");
    private static final Parameter<Integer> INSTRUCTIONS = Parameter.of(
                    "Script.MaxInstructions",
                    ValueTypes.integer(10_000, Integer.MAX_VALUE),
                    "The most Lua instructions for one call of a hook.")
            .byDefault("20000000");
    private static final Parameter<Duration> TIME = Parameter.of(
                    "Script.MaxTime", ValueTypes.millis(10, 600_000), "The most processor time for one call of a hook.")
            .byDefault("2000");
    private static final Parameter<Long> MEMORY = Parameter.of(
                    "Script.MaxMemory", ValueTypes.bytes(1 << 20, 1 << 30), "The most memory for one request.")
            .byDefault("16777216");
    static final Parameter<Integer> STATES = Parameter.of(
                    "Script.MaxStates",
                    ValueTypes.integer(1, 100_000),
                    "The most requests and WebSockets that the script serves at once; others get 503.")
            .byDefault("2000");
    static final Parameter<Integer> INPUT_SIZE = Parameter.of(
                    "Script.MaxInputSize",
                    ValueTypes.bytes(1, 1 << 30).map(Long::intValue),
                    "The largest request body, before and after the input function; a larger one gets 413.")
            .byDefault("67108864");
    static final Parameter<Integer> FRAME_SIZE = Parameter.of(
                    "Script.MaxFrameSize",
                    ValueTypes.bytes(125, 64 << 20).map(Long::intValue),
                    "The largest WebSocket frame for a frame function; a larger one closes the socket.")
            .byDefault("1048576");

    private LuaParameters() {}

    static List<Parameter<?>> all() {
        return Stream.<Stream<? extends Parameter<?>>>of(
                        Stream.of(SCRIPT, PATH),
                        Stream.of(Hook.values()).map(Hook::parameter),
                        Stream.of(NAMESPACE, VARIABLES, INSTRUCTIONS, TIME, MEMORY, STATES, INPUT_SIZE, FRAME_SIZE))
                .<Parameter<?>>flatMap(group -> group)
                .toList();
    }

    static Script script(Settings settings) {
        return new Script(
                Stream.concat(settings.find(PATH).map(FromFile::content).stream(), settings.find(SCRIPT).stream())
                        .toList(),
                settings.members(VARIABLES).entrySet().stream()
                        .collect(Collectors.toMap(
                                entry -> HeaderText.fromText(entry.getKey()),
                                entry -> HeaderText.fromText(entry.getValue()))),
                new Limits(settings.get(INSTRUCTIONS), settings.get(TIME), settings.get(MEMORY)));
    }

    /** The name of the function for each hook that has one. */
    static Map<Hook, String> hooks(Settings settings) {
        Map<Hook, String> functions = new EnumMap<>(Hook.class);
        for (Hook hook : Hook.values()) {
            settings.find(hook.parameter()).ifPresent(name -> functions.put(hook, name));
        }
        return functions;
    }

    private static Script.Part inline(String text) {
        try {
            return Script.Part.compiled(INLINE, text);
        } catch (ScriptError e) {
            Matcher fault = INLINE_FAULT.matcher(e.reason());
            throw fault.matches()
                    ? new InvalidValueException("line " + fault.group(1) + " of the script: " + fault.group(2))
                            .onLine(Integer.parseInt(fault.group(1)) - 1)
                    : new InvalidValueException(e.reason());
        }
    }

    private static FromFile<Script.Part> file(String name, Path base) {
        Path file = ValueTypes.FILE.parser().parse(name, base);
        try {
            if (Files.size(file) > MAX_FILE_BYTES) {
                throw new InvalidValueException(file + " is larger than " + MAX_FILE_BYTES + " bytes");
            }
            // As the lua command does, this skips a first line such as #!/usr/bin/lua.
            String text = SavedText.decode(Files.readAllBytes(file), () -> {}).replaceFirst("\\A#.*", "");
            return new FromFile<>(file, Script.Part.compiled(file.getFileName().toString(), text));
        } catch (IOException e) {
            throw new InvalidValueException(file + " cannot be read: " + e.getMessage());
        } catch (ScriptError e) {
            throw new InvalidValueException(e.reason());
        }
    }
}
