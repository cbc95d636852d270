package io.gatehouse.web.feature.lua.engine;

/** Something that a script can hold. Equal objects count once towards a run's limit. */
public interface ScriptObject {
    /** The name of its {@link Functions}. */
    String kind();
}
