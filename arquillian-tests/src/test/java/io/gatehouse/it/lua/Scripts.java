package io.gatehouse.it.lua;

import io.gatehouse.it.support.Site;
import java.util.regex.Pattern;

/** Declares LuaFilters for tests. */
final class Scripts {
    private static final Pattern HOOK =
            Pattern.compile("function (Input\\w*|Output\\w*|NotifySession\\w*|GlobalStore\\w*)\\(");

    private Scripts() {}

    /** Each function that is named like a hook, such as InputHeader, is configured as that hook. */
    static Site lua(Site site, String pattern, String script, String... parameters) {
        String[] hooks = HOOK.matcher(script)
                .results()
                .map(found -> "Script." + found.group(1) + "FunctionName=" + found.group(1))
                .toArray(String[]::new);
        return site.filter(
                "Lua" + pattern.replaceAll("\\W", ""),
                "ch::nevis::isiweb4::filter::lua::LuaFilter",
                pattern,
                Site.join(Site.join(parameters, hooks), "Script=" + script));
    }
}
