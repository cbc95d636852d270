package io.gatehouse.web.feature.lua;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code check} and a reload say about a script. */
class ScriptReviewTest {
    private static final String HOOK = "Script.InputHeaderFunctionName=run";
    private static final String SCRIPT = "Script=function run() end";

    @TempDir
    Path folder;

    /** Each parameter starts a line, the first one line 2. */
    private LoadResult load(String... parameters) throws IOException {
        Files.writeString(
                folder.resolve("web.xml"),
                Stream.of(parameters)
                        .map(parameter -> parameter.split("=", 2))
                        .map(pair ->
                                "\n<init-param><param-name>%s</param-name><param-value>%s</param-value></init-param>"
                                        .formatted(pair[0], pair[1]))
                        .collect(Collectors.joining(
                                "",
                                "<web-app><filter><filter-name>Lua</filter-name><filter-class>LuaFilter</filter-class>",
                                "</filter><filter-mapping><filter-name>Lua</filter-name><url-pattern>/*</url-pattern>"
                                        + "</filter-mapping></web-app>")));
        return new ConfigLoader(new ComponentCatalog(), new Variables(Map.of(), false)).load(folder);
    }

    private String refusal(String... parameters) throws IOException {
        LoadResult result = load(parameters);
        assertThat(result.config()).isEmpty();
        return result.report();
    }

    @Test
    void aSyntaxErrorNamesTheLineOfTheFile() throws IOException {
        assertThat(refusal(HOOK, "Script=\n\nfunction run()\n  x = = 1\nend"))
                .contains("web.xml:6", "line 2 of the script: unexpected symbol near '='");
        Files.writeString(folder.resolve("bad.lua"), "#!/usr/bin/lua\n\nif then");
        assertThat(refusal(HOOK, "Script.Path=bad.lua")).contains("web.xml:3", "bad.lua:3: unexpected symbol");
    }

    @Test
    void theTopLevelMustRunAndDefineTheHooks() throws IOException {
        assertThat(refusal(HOOK)).contains("Script is needed unless Script.Path is set");
        assertThat(refusal(HOOK, "Script=local function run() end")).contains("web.xml:2", "no global function 'run'");
        assertThat(refusal(HOOK, "Script=x = 1\nrequire 'socket'")).contains("Script:2: module 'socket' not found");
        assertThat(refusal(HOOK, "Script=while true do end", "Script.MaxInstructions=10000"))
                .contains("more than 10000 instructions");
    }

    @Test
    void onlyNamesOfTheNamespaceBecomeVariables() throws IOException {
        assertThat(refusal(HOOK, SCRIPT, "Script.Namspace=My"))
                .contains("web.xml:4", "Did you mean 'Script.Namespace'?");
        assertThat(refusal(HOOK, SCRIPT, "Script.Namespace=My", "Other=1")).contains("no parameter 'Other'");
        assertThat(refusal(HOOK, SCRIPT, "Script.Namespace=My", "My.Value=1")).contains("cannot be a Lua variable");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,''", "UTF-8,\ufeff", "UTF-16LE,\ufeff", "ISO-8859-1,''"})
    void aFileIsTakenAsItWasSaved(String charset, String mark) throws IOException {
        Files.writeString(
                folder.resolve("saved.lua"),
                mark + "assert('ü' == '\\u{fc}')\r\nfunction run() end\r\n",
                Charset.forName(charset));
        LoadResult result = load(HOOK, "Script.Path=saved.lua");
        assertThat(result.config()).as(result.report()).isPresent();
    }
}
