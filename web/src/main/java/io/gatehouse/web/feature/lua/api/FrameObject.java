package io.gatehouse.web.feature.lua.api;

import io.gatehouse.web.core.stream.Frame;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptObject;

/** The WebSocket frame that a hook is looking at. One object serves all frames of a direction. */
public final class FrameObject implements ScriptObject {
    static final Functions<FrameObject> METHODS = Functions.ofKind("frame", FrameObject.class)
            .query("getOpCode", (self, arguments) -> self.opCode)
            .query("isFin", (self, arguments) -> self.last)
            .action("block", (self, arguments) -> self.blocked = true);

    private int opCode;
    private boolean last;
    private boolean blocked;

    public void show(Frame frame) {
        opCode = frame.opCode();
        last = frame.isLast();
    }

    public boolean isBlocked() {
        return blocked;
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}
