<?xml version="1.0" encoding="UTF-8"?>
<auth>
  <Realm name="default">
    <Flow method="stepup" level="auth.strong">
      <Step type="totp"/>
    </Flow>
  </Realm>
  <TokenAssembler name="Jwt">
    <Selector resource="/jwt"/>
    <TokenSpec version="JWT" audience="release" ttl="400000000">
      <field src="session" key="ch.nevis.session.userid" as="userid"/>
      <field src="session" key="ch.nevis.session.secroles" as="roles"/>
    </TokenSpec>
  </TokenAssembler>
  <TokenAssembler name="Lasting">
    <Selector default="true"/>
    <TokenSpec version="CSSO-1.0" ttl="400000000">
      <field src="session" key="ch.nevis.session.userid" as="userid"/>
      <field src="session" key="ch.nevis.session.secroles" as="roles"/>
    </TokenSpec>
  </TokenAssembler>
</auth>
